# Builds Hunch with cargo inside another CMake project, for add_subdirectory and FetchContent. It defines the targets of
# the installed package: hunch::hunch (the shared library), hunch::static, and hunch::cli (the command).
cmake_minimum_required(VERSION 3.16)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(hunch VERSION ${version} LANGUAGES C)

find_program(HUNCH_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" DOC "Rust's build tool")
if(NOT HUNCH_CARGO)
  message(FATAL_ERROR "Hunch is built with Rust. Put cargo on the PATH, or set HUNCH_CARGO.")
endif()
set(HUNCH_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(HUNCH_RUST_TARGET "" CACHE STRING "Rust's name for the target system, or empty to derive it")

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  include(CheckSymbolExists)
  check_symbol_exists(__GLIBC__ limits.h HUNCH_HAS_GLIBC)
endif()

# Rust's own default serves a native build, except on Windows, where it may be for the other family of compilers.
set(triple "${HUNCH_RUST_TARGET}")
if(NOT triple AND (WIN32 OR CMAKE_CROSSCOMPILING OR CMAKE_OSX_ARCHITECTURES))
  set(processor "${CMAKE_SYSTEM_PROCESSOR}")
  if(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(processor "${CMAKE_OSX_ARCHITECTURES}")
  elseif(CMAKE_C_COMPILER_ARCHITECTURE_ID)
    set(processor "${CMAKE_C_COMPILER_ARCHITECTURE_ID}")
  endif()
  string(TOLOWER "${processor}" processor)
  string(REGEX REPLACE "^(amd64|x64)$" x86_64 processor "${processor}")
  string(REGEX REPLACE "^arm64$" aarch64 processor "${processor}")

  if(NOT processor MATCHES "^(x86_64|aarch64)$" OR NOT CMAKE_SYSTEM_NAME MATCHES "^(Windows|Darwin|Linux)$")
    message(FATAL_ERROR "Set HUNCH_RUST_TARGET to Rust's name for ${CMAKE_SYSTEM_NAME} on `${processor}`.")
  elseif(MINGW AND processor STREQUAL aarch64)
    set(triple aarch64-pc-windows-gnullvm)
  elseif(MINGW)
    set(triple ${processor}-pc-windows-gnu)
  elseif(WIN32)
    set(triple ${processor}-pc-windows-msvc)
  elseif(APPLE)
    set(triple ${processor}-apple-darwin)
  elseif(HUNCH_HAS_GLIBC)
    set(triple ${processor}-unknown-linux-gnu)
  else()
    set(triple ${processor}-unknown-linux-musl)
  endif()
endif()

set(environment "")
set(options --release --locked --manifest-path "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml")
if(triple MATCHES "-musl" OR (CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT HUNCH_HAS_GLIBC))
  list(APPEND options --config "${CMAKE_CURRENT_SOURCE_DIR}/.cargo/config.toml")
endif()
if(triple)
  list(APPEND options --target ${triple})
  if(CMAKE_CROSSCOMPILING AND NOT triple MATCHES "-msvc$")
    string(MAKE_C_IDENTIFIER "CARGO_TARGET_${triple}_LINKER" linker)
    string(TOUPPER "${linker}" linker)
    set(environment "${linker}=${CMAKE_C_COMPILER}")
  endif()
endif()

set(library_dir "${HUNCH_CARGO_TARGET_DIR}")
set(command_dir "${HUNCH_CARGO_TARGET_DIR}")
set(command hunch)
set(static libhunch.a)
set(import "")
if(triple MATCHES "-windows-")
  set(command hunch.exe)
  set(shared hunch.dll)
  set(import libhunch.dll.a)
  set(system_libs ntdll userenv ws2_32 dbghelp)
  if(triple MATCHES "-gnullvm$")
    list(APPEND system_libs unwind)
  elseif(triple MATCHES "-msvc$")
    set(static hunch.lib)
    set(import hunch.dll.lib)
    # In one folder, hunch.dll and hunch.exe would both write hunch.pdb.
    string(APPEND command_dir /command)
  endif()
elseif(APPLE)
  set(shared libhunch.dylib)
  set(system_libs iconv)
else()
  set(shared libhunch.so)
  set(system_libs pthread dl m)
endif()
get_filename_component(library_out "${library_dir}/${triple}/release" ABSOLUTE)
get_filename_component(command_out "${command_dir}/${triple}/release" ABSOLUTE)

# Cargo runs at each build, and knows by itself what is out of date. The command is built only for those who use it.
set(cargo_build "${CMAKE_COMMAND}" -E env ${environment} "${HUNCH_CARGO}" build ${options})
set(libraries ${shared} ${static} ${import})
list(TRANSFORM libraries PREPEND "${library_out}/")
add_custom_target(hunch-libraries ALL
  COMMAND ${cargo_build} --lib --target-dir "${library_dir}"
  BYPRODUCTS ${libraries}
  USES_TERMINAL VERBATIM)
add_custom_target(hunch-command
  COMMAND ${cargo_build} --bin hunch --target-dir "${command_dir}"
  BYPRODUCTS "${command_out}/${command}"
  USES_TERMINAL VERBATIM)
add_dependencies(hunch-command hunch-libraries)

add_library(hunch::hunch SHARED IMPORTED GLOBAL)
set_target_properties(hunch::hunch PROPERTIES
  IMPORTED_LOCATION "${library_out}/${shared}"
  IMPORTED_NO_SONAME TRUE
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
if(import)
  set_target_properties(hunch::hunch PROPERTIES IMPORTED_IMPLIB "${library_out}/${import}")
endif()
add_dependencies(hunch::hunch hunch-libraries)

add_library(hunch::static STATIC IMPORTED GLOBAL)
set_target_properties(hunch::static PROPERTIES
  IMPORTED_LOCATION "${library_out}/${static}"
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include"
  INTERFACE_LINK_LIBRARIES "${system_libs}")
add_dependencies(hunch::static hunch-libraries)

add_executable(hunch::cli IMPORTED GLOBAL)
set_target_properties(hunch::cli PROPERTIES IMPORTED_LOCATION "${command_out}/${command}")
add_dependencies(hunch::cli hunch-command)

# pyproject.toml builds the Python package with this file.
if(SKBUILD AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  install(FILES "${library_out}/${shared}" include/hunch.h DESTINATION hunch)
  install(PROGRAMS "${command_out}/${command}" DESTINATION hunch/bin)
endif()
