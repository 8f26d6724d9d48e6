add_library(muster_codec STATIC)
muster_sources(muster_codec codec)
target_link_libraries(muster_codec PUBLIC muster_proto muster_solvers)

add_library(muster_live STATIC)
muster_sources(muster_live access live store)
target_link_libraries(muster_live PUBLIC muster_codec absl::synchronization absl::time Threads::Threads
                      PRIVATE OpenSSL::SSL SQLite::SQLite3 ZLIB::ZLIB)

add_library(muster_server STATIC)
muster_sources(muster_server . monitor)
target_link_libraries(muster_server PUBLIC muster_live muster_grpc prometheus-cpp::core
                      PRIVATE gRPC::grpc++_reflection PkgConfig::httplib)
