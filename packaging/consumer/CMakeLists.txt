# A project that uses an installed Hunch.
cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)

find_package(hunch 0.1 REQUIRED)
add_compile_options(-Wall -Wextra -Werror)

add_executable(cmake-shared lunch.c)
target_link_libraries(cmake-shared PRIVATE hunch::hunch)

add_executable(cmake-static lunch.c)
target_link_libraries(cmake-static PRIVATE hunch::static)

add_library(cpp-header OBJECT header.cpp)
target_compile_features(cpp-header PRIVATE cxx_std_17)
target_link_libraries(cpp-header PRIVATE hunch::hunch)
