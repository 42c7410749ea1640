# Debian's packages are visible to Debian's own interpreter alone.
find_program(PIXORACLE_PYTHON python3 HINTS /usr/bin REQUIRED)

function(pixoracle_pytest name marks)
  add_test(NAME ${name}
    COMMAND ${PIXORACLE_PYTHON} -B -m pytest -q -p no:cacheprovider -m ${marks} ${ARGN}
      --junitxml=${PROJECT_BINARY_DIR}/test-results/${name}.xml
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "PIXORACLE=$<TARGET_FILE:pixoracle>;PIXORACLE_BUILD_DIR=${PROJECT_BINARY_DIR}")
endfunction()

set(in_parallel --numprocesses=2 --dist=loadfile)
if(PIXORACLE_SANITIZE)
  pixoracle_pytest(commands "not slow and not proof and not unsanitized" ${in_parallel})
else()
  pixoracle_pytest(commands "not slow and not proof" ${in_parallel})
endif()
pixoracle_pytest(slow_commands "slow and not proof" ${in_parallel})
set_tests_properties(slow_commands PROPERTIES LABELS slow TIMEOUT 3000)
# The longest start first, so that the unit tests fill the time that they leave.
set_tests_properties(commands slow_commands PROPERTIES COST 1000)

set(arm test_own_kernels_on_arm.py)
set(scales test_scale.py test_identify.py)
list(TRANSFORM scales PREPEND --ignore= OUTPUT_VARIABLE no_scales)
pixoracle_pytest(arm_builds "proof and not slow" ${arm})
pixoracle_pytest(whole_domains "proof and not slow" --ignore=${arm} ${no_scales})
pixoracle_pytest(other_cases "proof and slow" ${in_parallel})
pixoracle_pytest(whole_scales "proof and not slow" ${scales})
set_tests_properties(arm_builds whole_domains other_cases whole_scales
  PROPERTIES LABELS proof TIMEOUT 20000)

add_library(own_table MODULE own_table.cc)
pixoracle_configure_source(own_table)
target_link_libraries(own_table PRIVATE pixoracle_kernels)
