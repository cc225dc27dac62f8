# Uses each of Hunch's targets, which are the same however a project came by them.
add_compile_options(-Wall -Wextra -Werror)

add_executable(cmake-shared "${CMAKE_CURRENT_LIST_DIR}/lunch.c")
target_link_libraries(cmake-shared PRIVATE hunch::hunch)

add_executable(cmake-static "${CMAKE_CURRENT_LIST_DIR}/lunch.c")
target_link_libraries(cmake-static PRIVATE hunch::static)

if(CMAKE_CXX_COMPILER_LOADED)
  add_library(cpp-header OBJECT "${CMAKE_CURRENT_LIST_DIR}/header.cpp")
  target_compile_features(cpp-header PRIVATE cxx_std_17)
  target_link_libraries(cpp-header PRIVATE hunch::hunch)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_target(version ALL COMMAND hunch::cli --version > version.txt)
endif()
