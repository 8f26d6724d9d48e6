# muster_sources(TARGET FOLDER...) gives TARGET every .cc file directly in each FOLDER, and the project's warnings.
#
# The files of a folder are one group of CMake's unity build, because parsing the gRPC, Abseil and GoogleTest headers
# once for each file would take most of the build and of clang-tidy's run. So names in anonymous namespaces are unique
# in a folder.
function(muster_sources target)
  foreach(folder IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH folder NORMALIZE)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${folder})
    string(REGEX REPLACE "/$" "" group ${group})
    string(REPLACE "/" "-" group ${group})
    target_sources(${target} PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
    muster_single_files(${target} ${sources})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_options(${target} PRIVATE ${MUSTER_WARNINGS})
endfunction()

# A unity build leaves no compile command for the real files, which editors and clangd need. So each target has a twin,
# TARGET_files, that compiles them one by one with the same flags. Only `--target single_files` builds the twins, which
# checks that every file includes what it uses.
add_custom_target(single_files)
function(muster_single_files target)
  set(twin ${target}_files)
  if(NOT TARGET ${twin})
    add_library(${twin} OBJECT EXCLUDE_FROM_ALL)
    foreach(property IN ITEMS INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS)
      set_property(TARGET ${twin} PROPERTY ${property} $<TARGET_PROPERTY:${target},${property}>)
    endforeach()
    target_include_directories(${twin} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
    add_dependencies(${twin} muster_grpc)
    add_dependencies(single_files ${twin})
  endif()
  target_sources(${twin} PRIVATE ${ARGN})
endfunction()

# muster_tree(TARGET FOLDER) is muster_sources for FOLDER and every folder below it.
function(muster_tree target root)
  cmake_path(ABSOLUTE_PATH root NORMALIZE)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/*.cc)
  list(TRANSFORM sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
  list(REMOVE_DUPLICATES folders)
  muster_sources(${target} ${folders})
endfunction()

# muster_test(FOLDER LIBRARY...) makes one GoogleTest program, named like solvers_model_test, of the tree at FOLDER.
function(muster_test folder)
  string(REPLACE "/" "_" target ${folder}_test)
  add_executable(${target})
  muster_tree(${target} ${folder})
  target_compile_options(${target} PRIVATE -O0)
  target_link_libraries(${target} PRIVATE ${ARGN} muster_test_main)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endfunction()
