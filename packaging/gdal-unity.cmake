# GDAL compiles several times faster with its files joined in batches. These clash with their neighbours.
function(compile_clashing_files_alone)
    set(clashing
        alg/gdalrasterize.cpp
        apps/gdaltindex_lib.cpp
        frmts/gtiff/gt_wkt_srs.cpp
        frmts/gtiff/libtiff/tif_luv.c
        frmts/raw/atlsci_spheroid.cpp
        frmts/raw/hkvdataset.cpp
        ogr/ogr2gmlgeometry.cpp
        ogr/ogrcircularstring.cpp
        ogr/ogrcurvepolygon.cpp
        ogr/ogrpolyhedralsurface.cpp
        ogr/ogrspatialreference.cpp
        port/cpl_vsil.cpp)
    foreach(file IN LISTS clashing)
        cmake_path(GET file PARENT_PATH folder)
        set_property(SOURCE ${CMAKE_SOURCE_DIR}/${file} DIRECTORY ${CMAKE_SOURCE_DIR}/${folder}
                     PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
    endforeach()
    set_property(TARGET geotiff PROPERTY UNITY_BUILD OFF)
    # windows.h defines these names as macros.
    set_property(TARGET cpl PROPERTY UNITY_BUILD_CODE_BEFORE_INCLUDE "#undef CopyFile\n#undef GetDiskFreeSpace")
    # ogr_p.h leaves some functions out unless this comes first.
    set_property(TARGET ogr PROPERTY UNITY_BUILD_CODE_BEFORE_INCLUDE
                 "#ifdef __cplusplus\n#include <ogr_geometry.h>\n#endif")
endfunction()

cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL compile_clashing_files_alone)
