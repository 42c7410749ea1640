# An adapter is built where its library is installed. The program finds it at run time.
set(folder ${PROJECT_BINARY_DIR}/adapters)
add_custom_target(pixoracle_adapters ALL)

# pixoracle_adapter(NAME HEADERS header... [SUFFIXES folder...] LIBRARIES library...)
function(pixoracle_adapter name)
  cmake_parse_arguments(ARG "" "" "HEADERS;SUFFIXES;LIBRARIES" ${ARGN})
  foreach(header IN LISTS ARG_HEADERS)
    string(MAKE_C_IDENTIFIER PIXORACLE_INCLUDE_${header} found)
    find_path(${found} ${header} PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE} /usr/lib64 /usr/lib
      PATH_SUFFIXES ${ARG_SUFFIXES})
    list(APPEND includes ${${found}})
  endforeach()
  foreach(library IN LISTS ARG_LIBRARIES)
    find_library(PIXORACLE_LIBRARY_${library} ${library})
    list(APPEND libraries ${PIXORACLE_LIBRARY_${library}})
  endforeach()
  if("${includes};${libraries}" MATCHES NOTFOUND)
    message(STATUS "No adapter for ${name}: its development package is not installed")
    return()
  endif()
  add_library(${name}_adapter MODULE ${name}.cc)
  pixoracle_configure_source(${name}_adapter)
  target_include_directories(${name}_adapter SYSTEM PRIVATE ${includes})
  target_link_libraries(${name}_adapter PRIVATE ${libraries})
  # Hidden, so that each thread's copy has static variables of its own.
  set_target_properties(${name}_adapter PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${folder} CXX_VISIBILITY_PRESET hidden)
  target_compile_options(${name}_adapter PRIVATE -O1)
  add_dependencies(pixoracle_adapters ${name}_adapter)
  if(PROJECT_IS_TOP_LEVEL)
    install(TARGETS ${name}_adapter DESTINATION ${PIXORACLE_ADAPTERS_DIR})
  endif()
endfunction()

pixoracle_adapter(gdk_pixbuf
  HEADERS gdk-pixbuf/gdk-pixbuf.h glib.h glibconfig.h
  SUFFIXES gdk-pixbuf-2.0 glib-2.0 glib-2.0/include
  LIBRARIES gdk_pixbuf-2.0 gobject-2.0)
pixoracle_adapter(pixman HEADERS pixman.h SUFFIXES pixman-1 LIBRARIES pixman-1)
pixoracle_adapter(libyuv HEADERS libyuv.h LIBRARIES yuv)
pixoracle_adapter(sdl HEADERS SDL.h SUFFIXES SDL2 LIBRARIES SDL2)
pixoracle_adapter(qt HEADERS QtGui/QPainter SUFFIXES qt5 qt LIBRARIES Qt5Gui Qt5Core)
pixoracle_adapter(swscale HEADERS libswscale/swscale.h SUFFIXES ffmpeg LIBRARIES swscale)
pixoracle_adapter(zimg HEADERS zimg.h LIBRARIES zimg)
pixoracle_adapter(opencv
  HEADERS opencv2/imgproc.hpp SUFFIXES opencv4 LIBRARIES opencv_imgproc opencv_core)

configure_file(pillow_subject.py ${folder}/pillow_subject.py COPYONLY)
if(PROJECT_IS_TOP_LEVEL)
  install(FILES pillow_subject.py DESTINATION ${PIXORACLE_ADAPTERS_DIR})
endif()
