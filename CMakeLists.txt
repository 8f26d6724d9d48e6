cmake_minimum_required(VERSION 3.25)
project(Muster VERSION 0.1.0 DESCRIPTION "Live task allocation over gRPC" LANGUAGES C CXX)

option(MUSTER_TESTS "Build the tests, benchmarks and examples" ON)

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

add_subdirectory(proto)
add_subdirectory(solvers)
add_subdirectory(report)
add_subdirectory(experiments)
add_subdirectory(server)
add_subdirectory(client)
add_subdirectory(cli)
include(cmake/Install.cmake)

if(MUSTER_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
  add_subdirectory(examples)
endif()
