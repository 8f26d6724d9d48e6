# A user's project. The tests copy it out of the checkout, with the two examples, and build it against an installation.
cmake_minimum_required(VERSION 3.25)
project(Consumer CXX)
find_package(Muster 0.1 REQUIRED)

add_executable(dispatch_loop dispatch_loop.cc)
target_link_libraries(dispatch_loop PRIVATE Muster::client)
add_executable(embedded embedded.cc)
target_link_libraries(embedded PRIVATE Muster::solvers)
add_executable(released_api released_api.cc)
target_link_libraries(released_api PRIVATE Muster::solvers)
