# A project that has Hunch's sources in the folder HUNCH_SOURCE.
cmake_minimum_required(VERSION 3.16)
project(consumer C)

add_subdirectory("${HUNCH_SOURCE}" hunch)
include(../targets.cmake)
