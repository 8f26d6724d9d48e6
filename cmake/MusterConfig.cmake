# find_package(Muster) gives Muster::client (the C++ client), Muster::solvers (the engine and the solvers, without gRPC),
# Muster::proto (the API's messages) and Muster::grpc (its stubs).
include(CMakeFindDependencyMacro)
# gRPC's package looks for threads and OpenSSL with a C compiler.
enable_language(C)
find_dependency(absl CONFIG)
find_dependency(Protobuf)
find_dependency(gRPC CONFIG)
find_dependency(PkgConfig)
pkg_check_modules(hwy REQUIRED QUIET IMPORTED_TARGET libhwy)
include(${CMAKE_CURRENT_LIST_DIR}/MusterTargets.cmake)
