add_executable(dispatch_loop)
muster_sources(dispatch_loop .)
target_compile_options(dispatch_loop PRIVATE -O0)
target_link_libraries(dispatch_loop PRIVATE Muster::client)

add_executable(embedded)
muster_sources(embedded embedded)
target_compile_options(embedded PRIVATE -O0)
target_link_libraries(embedded PRIVATE Muster::solvers)
