# A project that fetches Hunch's sources, here from the folder HUNCH_SOURCE.
cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)

include(FetchContent)
FetchContent_Declare(hunch SOURCE_DIR "${HUNCH_SOURCE}")
FetchContent_MakeAvailable(hunch)
include(../targets.cmake)
