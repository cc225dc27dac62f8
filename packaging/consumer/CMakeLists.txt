# A project that uses an installed Hunch.
cmake_minimum_required(VERSION 3.16)
project(consumer C)
if(NOT CMAKE_CROSSCOMPILING)
  enable_language(CXX)
endif()

find_package(hunch 0.1 REQUIRED)
include(targets.cmake)
