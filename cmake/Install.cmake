# What `cmake --install` and the .deb hold. The component `program` is the program alone.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS muster COMPONENT program)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME libraries)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/muster)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Muster)
foreach(name IN ITEMS client grpc proto solvers)
  add_library(Muster::${name} ALIAS muster_${name})
  set_target_properties(muster_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(muster_${name} PUBLIC cxx_std_20)
  install(TARGETS muster_${name} EXPORT MusterTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} ${headers})
endforeach()

# The headers that are offered, which docs/compatibility.md lists, and whatever those include.
file(GLOB_RECURSE released RELATIVE ${MUSTER_RELEASED_HEADERS} ${MUSTER_RELEASED_HEADERS}/*.h)
set(pending client/client.h client/feed.h client/folded_allocation.h client/options.h client/watch.h solvers/engine.h
            solvers/registry.h solvers/run.h ${released})
set(installed "")
while(pending)
  list(POP_FRONT pending header)
  if(header IN_LIST installed)
    continue()
  endif()
  list(APPEND installed ${header})
  set(source ${PROJECT_SOURCE_DIR}/${header})
  if(header IN_LIST released)
    set(source ${MUSTER_RELEASED_HEADERS}/${header})
  endif()
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${source} DESTINATION ${headers}/${folder})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(STRINGS ${source} includes REGEX "^#include \"(client|solvers)/")
  list(TRANSFORM includes REPLACE "#include \"(.*)\".*" "\\1")
  list(APPEND pending ${includes})
endwhile()

install(DIRECTORY proto/muster/v1 ${PROJECT_BINARY_DIR}/generated/muster/v1 DESTINATION ${headers}
        FILES_MATCHING PATTERN *.proto PATTERN *.h)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/muster)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/muster)

write_basic_package_version_file(MusterConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT MusterTargets NAMESPACE Muster:: DESTINATION ${package})
install(FILES cmake/MusterConfig.cmake ${PROJECT_BINARY_DIR}/MusterConfigVersion.cmake DESTINATION ${package})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME muster)
set(CPACK_PACKAGE_CONTACT "The Muster developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What a program needs that is built against the libraries.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libabsl-dev, libgrpc++-dev, libhwy-dev, libprotobuf-dev, protobuf-compiler-grpc")
include(CPack)
