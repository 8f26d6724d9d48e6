add_library(muster_client STATIC)
muster_tree(muster_client .)
target_compile_options(muster_client PRIVATE -O1)
target_link_libraries(muster_client PUBLIC muster_proto absl::status absl::statusor absl::synchronization absl::time
                      PRIVATE muster_grpc absl::random_random absl::str_format absl::strings)
