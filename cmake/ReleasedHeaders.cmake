# The include paths of the embedded Engine that a release has offered, and whose contents have moved since. Each is
# generated as a header that includes the present ones. docs/compatibility.md has the promise.
set(MUSTER_RELEASED_HEADERS ${PROJECT_BINARY_DIR}/released)

function(muster_released_header path)
  list(TRANSFORM ARGN REPLACE "(.+)" "#include \"solvers/\\1\"\n" OUTPUT_VARIABLE lines)
  string(JOIN "" lines ${lines})
  file(CONFIGURE OUTPUT ${MUSTER_RELEASED_HEADERS}/solvers/${path}
       CONTENT "// Keeps a released include path working.\n#pragma once\n\n${lines}")
endfunction()

muster_released_header(budget.h base/budget.h)
muster_released_header(solver.h world/solver.h world/world.h)
muster_released_header(dispatch/explanation.h world/explain/explanation.h world/world.h)
muster_released_header(model/geometry.h travel/geometry.h)
muster_released_header(model/travel_times.h travel/travel_times.h)
muster_released_header(model/teams/team_value.h coalition/rules/team_value.h)
foreach(name IN ITEMS index random roster)
  muster_released_header(model/${name}.h base/${name}.h)
endforeach()
foreach(name IN ITEMS allocation change config footprint history problem proposal saved specs tiers upcoming)
  muster_released_header(model/${name}.h problem/${name}.h)
endforeach()
foreach(name IN ITEMS rules world)
  muster_released_header(model/${name}.h world/${name}.h)
endforeach()
