# How every library, program and test of the project is compiled.

if(PIXORACLE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -gline-tables-only)
  add_link_options(-fsanitize=address,undefined)
  # Each target takes long to instrument. SSSE3 has the vectors of SSE4, and code that this CPU
  # cannot run shows a sanitizer nothing.
  set(needless HWY_SSE4)
  file(READ /proc/cpuinfo cpu)
  if(NOT cpu MATCHES avx512bw)
    string(APPEND needless "|HWY_AVX3|HWY_AVX3_DL")
  endif()
  add_compile_definitions("HWY_DISABLED_TARGETS=(${needless})")
endif()

function(pixoracle_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${PROJECT_SOURCE_DIR})
  # A fused multiply-add that the compiler invents would make results depend on the CPU.
  target_compile_options(${target} PRIVATE -ffp-contract=off -Wall -Wextra)
endfunction()

function(pixoracle_configure_source target)
  pixoracle_configure(${target})
  target_compile_options(${target} PRIVATE -Wconversion $<$<BOOL:${PIXORACLE_WERROR}>:-Werror>)
endfunction()

# pixoracle_cold_sources(file...): for code that has no loop over pixels, and so takes longer to
# optimise than that ever saves.
function(pixoracle_cold_sources)
  set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS
    $<IF:$<BOOL:${PIXORACLE_SANITIZE}>,-O0,$<$<CONFIG:Release>:-O1>>)
endfunction()

# pixoracle_join_sources(TARGET [APART file...]), after its files have been given their options.
# Most of a compiler's time goes on library headers and templates. So the files of a folder that have
# the same options are compiled as one, and two of them cannot use one name for two things.
function(pixoracle_join_sources target)
  if(NOT PIXORACLE_JOIN_SOURCES)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "APART" ${ARGN})
  set(properties COMPILE_OPTIONS COMPILE_DEFINITIONS OBJECT_DEPENDS)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cc$")
  list(REMOVE_ITEM sources ${ARG_APART})
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(GET source PARENT_PATH group)
    foreach(property IN LISTS properties)
      get_property(value SOURCE ${source} PROPERTY ${property})
      string(APPEND group "|${value}")
    endforeach()
    string(MD5 group "${group}")
    list(APPEND groups ${group})
    list(APPEND files_of_${group} ${source})
  endforeach()
  list(REMOVE_DUPLICATES groups)

  foreach(group IN LISTS groups)
    set(files ${files_of_${group}})
    list(LENGTH files count)
    if(count EQUAL 1)
      continue()
    endif()
    set(text "")
    foreach(file IN LISTS files)
      cmake_path(RELATIVE_PATH file BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
      string(APPEND text "#include \"${file}\"\n")
    endforeach()
    list(GET files 0 first)
    cmake_path(RELATIVE_PATH first OUTPUT_VARIABLE name)
    string(REPLACE / - name ${name})
    set(joined ${CMAKE_CURRENT_BINARY_DIR}/joined/${name})
    file(CONFIGURE OUTPUT ${joined} CONTENT "${text}")
    foreach(property IN LISTS properties)
      get_property(value SOURCE ${first} PROPERTY ${property})
      set_property(SOURCE ${joined} PROPERTY ${property} ${value})
    endforeach()
    target_sources(${target} PRIVATE ${joined})
    set_source_files_properties(${files} PROPERTIES HEADER_FILE_ONLY ON)
  endforeach()
endfunction()

# pixoracle_library(NAME SOURCES file... [LINK library...])
function(pixoracle_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  add_library(${name} STATIC ${ARG_SOURCES})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  pixoracle_configure_source(${name})
  target_link_libraries(${name} PUBLIC ${ARG_LINK})
endfunction()

# pixoracle_test(NAME SOURCES file... [LINK library...] [SLOW pattern...] [UNSANITIZED pattern...])
function(pixoracle_test name)
  if(NOT PIXORACLE_BUILD_TESTS)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK;SLOW;UNSANITIZED" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  pixoracle_configure(${name})
  set_target_properties(${name} PROPERTIES
    UNITY_BUILD ${PIXORACLE_JOIN_SOURCES} UNITY_BUILD_BATCH_SIZE 0)
  # Tests spend longer compiling than running.
  target_compile_options(${name} PRIVATE -O1 -Wno-missing-field-initializers)
  target_link_libraries(${name} PRIVATE ${ARG_LINK} GTest::gmock GTest::gtest_main)
  set(results ${PROJECT_BINARY_DIR}/test-results)
  set(left_out ${ARG_SLOW})
  if(PIXORACLE_SANITIZE)
    list(APPEND left_out ${ARG_UNSANITIZED})
  endif()
  list(JOIN left_out ":" left_out)
  add_test(NAME ${name}
    COMMAND ${name} --gtest_filter=*-${left_out} --gtest_output=xml:${results}/${name}.xml)
  if(ARG_SLOW)
    list(JOIN ARG_SLOW ":" slow)
    add_test(NAME slow_${name}
      COMMAND ${name} --gtest_filter=${slow} --gtest_output=xml:${results}/slow_${name}.xml)
    set_tests_properties(slow_${name} PROPERTIES LABELS slow)
  endif()
endfunction()
