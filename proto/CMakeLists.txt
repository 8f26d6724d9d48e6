# muster_proto holds the messages, and muster_grpc the service on top of them.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} muster/v1/*.proto)
list(TRANSFORM protos REPLACE "(.*)\\.proto" "${generated}/\\1.pb.cc" OUTPUT_VARIABLE message_sources)
list(TRANSFORM protos REPLACE "(.*)\\.proto" "${generated}/\\1.pb.h" OUTPUT_VARIABLE message_headers)
set(service ${generated}/muster/v1/service.grpc.pb)

add_custom_command(
  OUTPUT ${message_sources} ${message_headers}
  COMMAND protobuf::protoc -I . --cpp_out ${generated} ${protos}
  DEPENDS ${protos}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_custom_command(
  OUTPUT ${service}.cc ${service}.h
  COMMAND protobuf::protoc -I . --grpc_out ${generated} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
          muster/v1/service.proto
  DEPENDS muster/v1/service.proto
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})

add_library(muster_proto STATIC ${message_sources})
target_include_directories(muster_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
target_link_libraries(muster_proto PUBLIC protobuf::libprotobuf)

add_library(muster_grpc STATIC ${service}.cc)
target_compile_options(muster_grpc PRIVATE -O1)
target_link_libraries(muster_grpc PUBLIC muster_proto gRPC::grpc++)
