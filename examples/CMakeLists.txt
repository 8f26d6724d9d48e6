add_executable(dispatch_loop)
muster_sources(dispatch_loop .)
target_compile_options(dispatch_loop PRIVATE -O0)
target_link_libraries(dispatch_loop PRIVATE muster_client)
