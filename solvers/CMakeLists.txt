add_library(muster_solvers STATIC)
muster_tree(muster_solvers .)
target_link_libraries(muster_solvers PUBLIC absl::btree absl::flat_hash_map absl::flat_hash_set absl::function_ref
                      absl::inlined_vector absl::node_hash_map absl::status absl::statusor absl::str_format absl::strings
                      PRIVATE $<BUILD_INTERFACE:Boost::headers> PkgConfig::hwy)
target_include_directories(muster_solvers INTERFACE $<BUILD_INTERFACE:${MUSTER_RELEASED_HEADERS}>)
target_compile_definitions(muster_solvers PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)
# Fused multiply-adds would make the vector kernels differ from their scalar twins, and one machine from another.
target_compile_options(muster_solvers PRIVATE -ffp-contract=off)
