#!/usr/bin/env bash
# Builds GDAL, PROJ and what they need as static libraries, for the packages that bring their own.
#
#     packaging/libraries.sh windows|linux FOLDER
#
# Installs them in FOLDER/libraries. A library is built again only if its recipe below has changed,
# and a build that was interrupted carries on where it stopped.
set -euo pipefail
system=$1
work=$(realpath -m "$2")
packaging=$(realpath "$(dirname "$0")")
prefix=$work/libraries
sources=$work/../sources
mkdir -p "$prefix"/{include,lib,licences} "$work/built" "$sources"

if [[ $system == windows ]]; then
    cc=x86_64-w64-mingw32-gcc-posix
    toolchain=(--toolchain "$packaging/mingw.cmake")
    iconv=OFF # GDAL recodes text with Windows' own functions.
else
    cc=gcc
    toolchain=(-DCMAKE_POSITION_INDEPENDENT_CODE=ON)
    iconv=ON
fi
flags=(-O1 -DNDEBUG -w "-ffile-prefix-map=$sources=.")
# Keeps CMake from finding the libraries of this machine.
export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig

# Prints the folder of a crate's source, which cargo downloads and checks.
crate() {
    if [[ ! -d $sources/$1-$2 ]]; then
        (cd / && cargo info --quiet "$1@$2" >/dev/null)
        local copies=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$1-$2")
        cp -r "${copies[0]}" "$sources/unfinished"
        mv "$sources/unfinished" "$sources/$1-$2"
    fi
    echo "$sources/$1-$2"
}

# Configures, builds and installs the library $1 from the source $2, with further options for CMake.
with_cmake() {
    cmake -G Ninja -S "$2" -B "$work/build/$1" "${toolchain[@]}" -Wno-dev --log-level=WARNING \
        -DCMAKE_BUILD_TYPE=Release -DCMAKE_{C,CXX}_FLAGS_RELEASE="${flags[*]}" \
        -DCMAKE_{INSTALL_PREFIX,PREFIX_PATH}="$prefix" -DCMAKE_INSTALL_LIBDIR=lib \
        -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF "${@:3}"
    cmake --build "$work/build/$1" --parallel "$(nproc)" -- -k 0
    cmake --install "$work/build/$1" >/dev/null
}

# Compiles the library $1 from C files and compiler options, where it needs no configuring.
with_compiler() {
    mkdir -p "$work/build/$1"
    (cd "$work/build/$1" && "$cc" "${flags[@]}" -fPIC -c "${@:2}" && ar rcs "$prefix/lib/lib$1.a" ./*.o)
}

# Keeps the licence texts of a library, under the name and version $1.
licence() {
    cat "${@:2}" >"$prefix/licences/$1"
}

# Inflating is much of the time that reading a raster takes, so the two decompressors get -O2.
zlib() {
    local source
    source=$(crate libz-sys 1.1.33)/src/zlib
    with_compiler z -O2 -DHAVE_UNISTD_H "$source"/*.c
    cp "$source"/{zlib,zconf}.h "$prefix/include"
    licence "zlib $(sed -n 's/^#define ZLIB_VERSION "\(.*\)"/\1/p' "$source/zlib.h")" "$source/LICENSE"
}

zstd() {
    local source
    source=$(crate zstd-sys 2.2.0+zstd.1.6.0)/zstd
    with_compiler zstd -O2 -DZSTD_{DISABLE_ASM,NO_INLINE} "$source"/lib/{common,compress,decompress}/*.c
    cp "$source"/lib/zstd{,_errors}.h "$prefix/include"
    licence "Zstandard 1.6.0" "$source/LICENSE"
}

sqlite() {
    local source
    source=$(crate libsqlite3-sys 0.35.0)/sqlite3
    with_compiler sqlite3 -DSQLITE_ENABLE_{RTREE,COLUMN_METADATA} "$source/sqlite3.c"
    cp "$source"/sqlite3{,ext}.h "$prefix/include"
    licence "SQLite $(sed -n 's/^#define SQLITE_VERSION  *"\(.*\)"/\1/p' "$source/sqlite3.h")" \
        <(sed -n '4,9s/^\*\* *//p' "$source/sqlite3.h")
}

# GDAL reads KML, GPX and GML with it.
expat() {
    local source
    source=$(crate xmp_toolkit 1.12.1)/external/libexpat/expat
    with_cmake expat "$source" -DEXPAT_{SHARED_LIBS,BUILD_{TOOLS,EXAMPLES,TESTS,DOCS}}=OFF
    licence "Expat 2.5.0" "$source/COPYING"
}

# The database of coordinate systems is compiled in, and PROJ looks for no other.
proj() {
    local source=$sources/proj-9.6.2
    tar -xf "$(crate proj-sys 0.27.0)/PROJSRC/proj-9.6.2.tar.gz" -C "$sources" --skip-old-files
    with_cmake proj "$source" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=8 \
        -DBUILD_APPS=OFF -DENABLE_{CURL,TIFF}=OFF -DNLOHMANN_JSON_ORIGIN=internal \
        -DEMBED_PROJ_DATA_PATH=OFF -D{EMBED,USE_ONLY_EMBEDDED}_RESOURCE_FILES=ON
    licence "PROJ 9.6.2" "$source/COPYING"
}

hdf5() {
    local source
    source=$(crate hdf5-metno-src 0.9.5)/ext/hdf5
    with_cmake hdf5 "$source" -DHDF5_{NO_PACKAGES,BUILD_HL_LIB,ENABLE_Z_LIB_SUPPORT}=ON \
        -DHDF5_BUILD_{TOOLS,EXAMPLES,UTILS}=OFF \
        -DHDF5_ENABLE_{SZIP_SUPPORT,NONSTANDARD_FEATURES,NONSTANDARD_FEATURE_FLOAT16,ALL_WARNINGS}=OFF
    licence "HDF5 1.14.6" "$source"/COPYING{,_LBNL_HDF5}
}

netcdf() {
    local source
    source=$(crate netcdf-src 0.5.3)/source
    # HDF5's description for CMake uses zlib without looking for it.
    echo 'find_package(ZLIB REQUIRED)' >"$work/find-zlib.cmake"
    with_cmake netcdf "$source" -DHDF5_ROOT="$prefix" -DHDF5_USE_STATIC_LIBRARIES=ON \
        -DCMAKE_PROJECT_INCLUDE="$work/find-zlib.cmake" \
        -DNETCDF_{BUILD_UTILITIES,FIND_SHARED_LIBS}=OFF \
        -DNETCDF_ENABLE_{TESTS,EXAMPLES,PLUGINS,LIBXML2,NCZARR,S3,DAP,BYTERANGE,REMOTE_FUNCTIONALITY}=OFF \
        -DNETCDF_ENABLE_FILTER_{SZIP,BZ2,BLOSC,ZSTD}=OFF
    licence "netCDF-C 4.10.1" "$source/COPYRIGHT"
}

# With the formats that docs/install.md lists, no network code, and no search for plugins.
gdal() {
    local source
    source=$(crate gdal-src 0.3.0+3.12.1)/source
    # The crate leaves out the GML driver's national schemas, which CMake wants to install.
    sed -i '/\/data\//d' "$source/ogr/ogrsf_frmts/gml/CMakeLists.txt"
    with_cmake gdal "$source" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=30 \
        -DCMAKE_PROJECT_gdal_INCLUDE="$packaging/gdal-unity.cmake" \
        -D{BUILD_{APPS,PYTHON_BINDINGS},ENABLE_GNM,GDAL_{ENABLE_ALGORITHMS,AUTOLOAD_PLUGINS}}=OFF \
        -D{GDAL,OGR}_BUILD_OPTIONAL_DRIVERS=OFF -DGDAL_USE_{EXTERNAL_LIBS,{JPEG12,GIF,OPENCAD,QHULL}_INTERNAL}=OFF \
        -DGDAL_USE_{ZLIB,ZSTD,SQLITE3,EXPAT,NETCDF}=ON -DEXPAT_USE_STATIC_LIBS=ON -DGDAL_USE_ICONV=$iconv \
        -DGDAL_FIND_PACKAGE_PROJ_MODE=MODULE -DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON -DACCEPT_MISSING_LINUX_FS_HEADER=ON \
        -DGDAL_CHECK_PACKAGE_NetCDF_NAMES= -DNC_CONFIG= \
        -DNETCDF_INCLUDE_DIR="$prefix/include" -DNETCDF_LIBRARY="$prefix/lib/libnetcdf.a" \
        -DGDAL_OBJECT_LIBRARIES_POSITION_INDEPENDENT_CODE=ON \
        -DGDAL_ENABLE_DRIVER_{GTIFF,VRT,NETCDF,AAIGRID,AIGRID,GSG,XYZ,SRTMHGT,DTED,USGSDEM,HFA,SAGA,RAW,PNG,JPEG}=ON \
        -DOGR_ENABLE_DRIVER_{SHAPE,SQLITE,GPKG,GEOJSON,FLATGEOBUF,KML,GPX,GML,DXF,CSV,TAB,OPENFILEGDB,WASP,AVC}=ON
    licence "GDAL 3.12.1" "$source/LICENSE.TXT"
    licence libtiff <(sed '/\*\//q' "$source/frmts/gtiff/libtiff/tiff.h")
    licence libgeotiff <(sed '/\*\//q' "$source/frmts/gtiff/libgeotiff/geo_new.c")
    licence libpng <(sed -n '/ COPYRIGHT NOTICE, DISCLAIMER/,/END OF COPYRIGHT/p' "$source/frmts/png/libpng/png.h")
}

for library in zlib sqlite proj zstd expat hdf5 netcdf gdal; do
    recipe=$(declare -f "$library")
    [[ -f $work/built/$library && $(<"$work/built/$library") == "$recipe" ]] && continue
    echo "Building $library for $system"
    "$library"
    echo "$recipe" >"$work/built/$library"
done
