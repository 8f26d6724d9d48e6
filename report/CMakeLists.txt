add_library(muster_report STATIC)
muster_tree(muster_report .)
target_link_libraries(muster_report PUBLIC absl::str_format absl::strings)
