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
pixoracle_pytest(whole_domains proof)
set_tests_properties(slow_commands PROPERTIES LABELS slow TIMEOUT 3000)
set_tests_properties(whole_domains PROPERTIES LABELS proof TIMEOUT 20000)

add_library(own_table MODULE own_table.cc)
pixoracle_configure_source(own_table)
target_link_libraries(own_table PRIVATE pixoracle_kernels)
