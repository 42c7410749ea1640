foreach(name sweep_benchmark operator_sweep_benchmark)
  add_executable(${name} ${name}.cc)
  pixoracle_configure_source(${name})
  target_link_libraries(${name} PRIVATE pixoracle_oracle)
endforeach()

# Debian's libopencv-imgproc-dev comes without OpenCV's CMake package.
find_path(PIXORACLE_OPENCV_INCLUDE opencv2/imgproc.hpp PATH_SUFFIXES opencv4 REQUIRED)
find_library(PIXORACLE_OPENCV_CORE opencv_core REQUIRED)
find_library(PIXORACLE_OPENCV_IMGPROC opencv_imgproc REQUIRED)

add_executable(scale_benchmark scale_benchmark.cc)
pixoracle_configure_source(scale_benchmark)
target_include_directories(scale_benchmark SYSTEM PRIVATE ${PIXORACLE_OPENCV_INCLUDE})
target_link_libraries(scale_benchmark
  PRIVATE pixoracle_oracle ${PIXORACLE_OPENCV_IMGPROC} ${PIXORACLE_OPENCV_CORE})

add_executable(user_kernel_benchmark user_kernel_benchmark.cc)
pixoracle_configure_source(user_kernel_benchmark)
target_link_libraries(user_kernel_benchmark PRIVATE pixoracle_properties)
target_compile_definitions(user_kernel_benchmark PRIVATE
  PIXORACLE_PROGRAM="$<TARGET_FILE:pixoracle>" PIXORACLE_OWN_TABLE="$<TARGET_FILE:own_table>")

add_executable(composite_benchmark composite_benchmark.cc)
pixoracle_configure_source(composite_benchmark)
target_include_directories(composite_benchmark SYSTEM PRIVATE ${PIXORACLE_INCLUDE_pixman_h})
target_link_libraries(composite_benchmark PRIVATE pixoracle_oracle pixman-1)

# Its peers were found for their adapters.
if(TARGET qt_adapter AND TARGET sdl_adapter AND TARGET gdk_pixbuf_adapter)
  add_executable(blend_grid_benchmark blend_grid_benchmark.cc peer_blends.cc)
  pixoracle_configure_source(blend_grid_benchmark)
  target_compile_options(blend_grid_benchmark PRIVATE -fPIC)  # which Qt demands
  target_link_libraries(blend_grid_benchmark PRIVATE pixoracle_oracle)
  foreach(peer pixman libyuv qt sdl opencv gdk_pixbuf)
    target_include_directories(blend_grid_benchmark SYSTEM PRIVATE
      $<TARGET_PROPERTY:${peer}_adapter,INCLUDE_DIRECTORIES>)
    get_target_property(libraries ${peer}_adapter LINK_LIBRARIES)
    target_link_libraries(blend_grid_benchmark PRIVATE ${libraries})
  endforeach()
endif()

add_executable(grid_benchmark grid_benchmark.cc peer_scalers.cc)
pixoracle_configure_source(grid_benchmark)
target_include_directories(grid_benchmark SYSTEM PRIVATE ${PIXORACLE_OPENCV_INCLUDE})
target_link_libraries(grid_benchmark
  PRIVATE pixoracle_oracle ${PIXORACLE_OPENCV_IMGPROC} ${PIXORACLE_OPENCV_CORE} swscale yuv zimg)
