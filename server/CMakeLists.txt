add_library(muster_codec STATIC)
muster_sources(muster_codec codec)
target_link_libraries(muster_codec PUBLIC muster_proto muster_solvers)

add_library(muster_live STATIC)
muster_sources(muster_live access live store)
target_link_libraries(muster_live PUBLIC muster_codec absl::synchronization absl::time Threads::Threads
                      PRIVATE OpenSSL::SSL PkgConfig::pq SQLite::SQLite3 ZLIB::ZLIB)

set(page ${CMAKE_CURRENT_SOURCE_DIR}/console/page)
set(embed ${PROJECT_SOURCE_DIR}/cmake/EmbedConsole.cmake)
file(GLOB assets CONFIGURE_DEPENDS ${page}/*)
add_custom_command(
  OUTPUT console_assets.cc
  COMMAND ${CMAKE_COMMAND} -D FOLDER=${page} -D OUTPUT=console_assets.cc -P ${embed}
  DEPENDS ${assets} ${embed})
add_library(muster_console STATIC console_assets.cc)
muster_sources(muster_console console)
target_compile_options(muster_console PRIVATE -O1)
target_link_libraries(muster_console PRIVATE muster_grpc absl::strings absl::synchronization PkgConfig::httplib)

add_library(muster_cluster STATIC)
muster_sources(muster_cluster cluster)
target_link_libraries(muster_cluster PUBLIC muster_live muster_grpc prometheus-cpp::core)

add_library(muster_server STATIC)
muster_sources(muster_server . monitor)
target_link_libraries(muster_server PUBLIC muster_cluster
                      PRIVATE muster_console gRPC::grpc++_reflection PkgConfig::httplib)
