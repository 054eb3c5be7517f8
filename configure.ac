AC_INIT([pktsync], [0.2.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Werror])
AM_SILENT_RULES([yes])
AC_REQUIRE_AUX_FILE([tap-driver.sh])

AC_USE_SYSTEM_EXTENSIONS
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
m4_ifndef([LT_INIT], [m4_fatal([libtool is missing; install the package libtool])])
LT_INIT([disable-static])
AC_SYS_LARGEFILE

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing; install the package pkg-config])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [AC_MSG_ERROR([pkg-config is missing; install the package pkg-config])])
AC_CHECK_TYPE([__int128], [], [AC_MSG_ERROR([pktsync needs gcc or clang on a 64-bit system])])

dnl PS_LIBRARY(PREFIX, MODULE, DEBIAN-PACKAGE, [OLDEST-VERSION])
dnl A library's headers count as the system's, so that our warnings do not apply to them.
AC_DEFUN([PS_LIBRARY], [
  PKG_CHECK_MODULES([$1], [$2]m4_ifval([$4], [[ >= $4]]), [
    LIBRARY_CFLAGS="$LIBRARY_CFLAGS `echo " $$1_CFLAGS" | sed 's/ -I/ -isystem /g'`"
    LIBS="$$1_LIBS $LIBS"
  ], [ps_explain_library $2 $3 "$4" "$$1_PKG_ERRORS"])
])

# ps_explain_library MODULE DEBIAN-PACKAGE OLDEST-VERSION PKG-CONFIG-ERRORS
# A library may be absent, too old, or in need of another that is absent.
missing= unusable=
ps_explain_library() {
  found=`$PKG_CONFIG --list-all 2>/dev/null | grep "^$[1] "`
  version=`$PKG_CONFIG --modversion "$[1]" 2>/dev/null`
  if test -z "$found$version"; then
    missing="$missing $[2]"
  elif test -n "$version" && test -n "$[3]" && ! $PKG_CONFIG --atleast-version="$[3]" "$[1]"; then
    unusable="$unusable$as_nl  $[1] $version is installed, but pktsync needs $[3] or later"
  else
    unusable="$unusable$as_nl  $[1] is installed, but pkg-config cannot use it: $[4]"
  fi
}

PS_LIBRARY([IGRAPH], [igraph], [libigraph-dev], [0.10])
PS_LIBRARY([PCAP], [libpcap], [libpcap-dev], [1.10])
PS_LIBRARY([JANSSON], [jansson], [libjansson-dev], [2.11])
PS_LIBRARY([XML], [libxml-2.0], [libxml2-dev], [2.9])
PS_LIBRARY([CGRAPH], [libcgraph], [libgraphviz-dev])
PS_LIBRARY([UTF8PROC], [libutf8proc], [libutf8proc-dev])
PS_LIBRARY([ZLIB], [zlib], [zlib1g-dev])
PS_LIBRARY([ARCHIVE], [libarchive], [libarchive-dev], [3.3.3])
AC_CHECK_HEADER([glpk.h], [AC_SEARCH_LIBS([glp_init_env], [glpk], [have_glpk=yes])])
AS_IF([test "$have_glpk" != yes], [missing="$missing libglpk-dev"])
AC_SEARCH_LIBS([exp], [m])

advice=
AS_IF([test -n "$missing"],
  [advice="$as_nl  some are missing; on Debian or Ubuntu: apt-get install$missing"])
AS_IF([test -n "$unusable"],
  [advice="$advice$unusable
  to use another copy, as from conda-forge, name its lib/pkgconfig folder in PKG_CONFIG_PATH"])
AS_IF([test -n "$advice"], [AC_MSG_ERROR([the libraries are not ready:$advice])])
AC_SUBST([LIBRARY_CFLAGS])

dnl GNU libiconv's header renames the functions, so the check must include the header that the
dnl build will find.
AC_CACHE_CHECK([for the library that has iconv], [ps_cv_iconv], [
  ps_cv_iconv=no plain_cppflags=$CPPFLAGS plain_libs=$LIBS
  CPPFLAGS="$LIBRARY_CFLAGS $CPPFLAGS"
  for library in -lc -liconv; do
    LIBS="$plain_libs $library"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([#include <iconv.h>], [return iconv_close(iconv_open("", ""));])],
      [ps_cv_iconv=$library; break])
  done
  CPPFLAGS=$plain_cppflags LIBS=$plain_libs
])
AS_CASE([$ps_cv_iconv],
  [no], [AC_MSG_ERROR([iconv is missing; install GNU libiconv])],
  [-liconv], [LIBS="$LIBS -liconv"])

dnl Graphviz 13 removed it.
AC_CHECK_FUNCS([agreadline])

dnl What only some C libraries have. scripts/test-fallbacks builds without these.
AC_CHECK_FUNCS([__fsetlocking __libc_malloc fopencookie funopen posix_fadvise sched_getaffinity])
AC_CHECK_DECLS([O_TMPFILE], [], [], [#include <fcntl.h>])
AC_CHECK_DECLS([MADV_HUGEPAGE], [], [], [#include <sys/mman.h>])
AS_IF([test "$ac_cv_func_fopencookie$ac_cv_func_funopen" = nono],
  [AC_MSG_ERROR([pktsync needs a C library with fopencookie or funopen])])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes],
  [AC_MSG_WARN([make check needs cmocka; on Debian or Ubuntu: apt-get install libcmocka-dev])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_ARG_ENABLE([strict], [AS_HELP_STRING([--enable-strict], [many more warnings, as errors])])
WARNINGS="-Wall -Wextra"
AS_IF([test "$enable_strict" = yes],
  [WARNINGS="$WARNINGS -Werror -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wundef -Wvla \
-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings"])
AC_SUBST([WARNINGS])

dnl A new solver needs no entry in Makefile.am: configure runs again when their table changes.
SOLVER_SOURCES=`cd "$srcdir" && echo src/solve/*_solver.c`
SOLVER_OBJECTS=`echo "$SOLVER_SOURCES" | sed 's/_solver\.c/_solver.lo/g'`
AC_SUBST([SOLVER_SOURCES])
AC_SUBST([SOLVER_OBJECTS])
AC_SUBST([CONFIG_STATUS_DEPENDENCIES], ['$(top_srcdir)/src/solve/solvers.def'])

AC_CONFIG_FILES([Makefile pktsync.pc])
AC_OUTPUT
