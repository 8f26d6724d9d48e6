add_library(muster_records STATIC)
muster_sources(muster_records records sheets formats)
target_link_libraries(muster_records PUBLIC muster_proto muster_report muster_solvers absl::time)

# Reading flags takes no time that anybody would notice; optimising CLI11 does.
add_library(muster_flags STATIC)
muster_sources(muster_flags flags)
target_compile_options(muster_flags PRIVATE -O0)
target_compile_definitions(muster_flags PRIVATE MUSTER_VERSION="${PROJECT_VERSION}")
target_link_libraries(muster_flags PUBLIC muster_report absl::status PRIVATE CLI11::CLI11)

add_executable(muster)
muster_sources(muster . commands plan)
target_compile_options(muster PRIVATE -O1)
target_link_libraries(muster PRIVATE muster_client muster_experiments muster_flags muster_records muster_report
                      muster_server absl::random_random)
