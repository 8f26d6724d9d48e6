include(GoogleTest)

muster_test(report muster_report)
muster_test(client muster_client muster_grpc)
muster_test(cli muster_records)
muster_test(solvers/deadline muster_solvers)
muster_test(experiments muster_experiments)
muster_test(solvers/model muster_solvers)
muster_test(solvers/coalition muster_solvers)
muster_test(solvers/bounded muster_solvers)
add_test(NAME experiment_commands COMMAND ${CMAKE_COMMAND} -E env MUSTER_PROGRAM=$<TARGET_FILE:muster>
         /usr/bin/python3 -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/experiments)
muster_test(server muster_live)
