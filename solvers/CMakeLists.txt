add_library(muster_solvers STATIC)
muster_tree(muster_solvers .)
target_link_libraries(muster_solvers PUBLIC absl::btree absl::flat_hash_map absl::flat_hash_set absl::function_ref
                      absl::inlined_vector absl::node_hash_map absl::status absl::statusor absl::str_format absl::strings
                      PRIVATE $<BUILD_INTERFACE:Boost::headers> PkgConfig::hwy)
target_compile_definitions(muster_solvers PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)
# Fused multiply-adds would make the vector kernels differ from their scalar twins, and one machine from another.
set_source_files_properties(${PROJECT_BINARY_DIR}/units/solvers-simd.cc PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
