add_executable(muster_benchmark)
muster_sources(muster_benchmark . service)
target_compile_options(muster_benchmark PRIVATE -O1)
target_link_libraries(muster_benchmark PRIVATE muster_client muster_codec muster_experiments muster_grpc)
add_dependencies(muster_benchmark muster)
target_compile_definitions(muster_benchmark PRIVATE MUSTER_HIGHS_PEER="${CMAKE_CURRENT_SOURCE_DIR}/highs_peer.py"
                           MUSTER_ROUTE_PEERS="${CMAKE_CURRENT_SOURCE_DIR}/route_peers.py")
