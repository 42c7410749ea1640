pixoracle_library(pixoracle_reference
  SOURCES
    scale/double_weights.cc scale/estimate.cc scale/exact.cc scale/geometry.cc scale/plan.cc
    scale/rows.cc
    blend_double.cc blend_exact.cc rational.cc
  LINK $<BUILD_INTERFACE:Boost::headers>)
# No value changes: this only lets loops with comparisons vectorise.
target_compile_options(pixoracle_reference PRIVATE -fno-trapping-math)

pixoracle_test(reference_test SOURCES blend_test.cc ../model/formats_test.cc LINK pixoracle_reference)
