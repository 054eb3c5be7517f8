AC_INIT([pktsync], [0.1.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Werror])
AM_SILENT_RULES([yes])
AC_REQUIRE_AUX_FILE([tap-driver.sh])

AC_USE_SYSTEM_EXTENSIONS
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing; install the package pkg-config])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [AC_MSG_ERROR([pkg-config is missing; install the package pkg-config])])
AC_CHECK_TYPE([__int128], [], [AC_MSG_ERROR([pktsync needs gcc or clang on a 64-bit system])])

dnl PS_LIBRARY(PREFIX, MODULE, DEBIAN-PACKAGE)
dnl A library's headers count as the system's, so that our warnings do not apply to them.
AC_DEFUN([PS_LIBRARY], [
  PKG_CHECK_MODULES([$1], [$2], [
    LIBRARY_CFLAGS="$LIBRARY_CFLAGS `echo " $$1_CFLAGS" | sed 's/ -I/ -isystem /g'`"
    LIBS="$$1_LIBS $LIBS"
  ], [missing="$missing $3"])
])

missing=
PS_LIBRARY([IGRAPH], [igraph >= 0.10], [libigraph-dev])
PS_LIBRARY([PCAP], [libpcap], [libpcap-dev])
PS_LIBRARY([JANSSON], [jansson], [libjansson-dev])
PS_LIBRARY([XML], [libxml-2.0], [libxml2-dev])
PS_LIBRARY([CGRAPH], [libcgraph], [libgraphviz-dev])
PS_LIBRARY([UTF8PROC], [libutf8proc], [libutf8proc-dev])
PS_LIBRARY([ZLIB], [zlib], [zlib1g-dev])
AC_CHECK_HEADER([glpk.h], [AC_SEARCH_LIBS([glp_init_env], [glpk], [have_glpk=yes])])
AS_IF([test "$have_glpk" != yes], [missing="$missing libglpk-dev"])
AC_SEARCH_LIBS([exp], [m])
AS_IF([test -n "$missing"],
  [AC_MSG_ERROR([libraries are missing; on Debian or Ubuntu: apt-get install$missing])])
AC_SUBST([LIBRARY_CFLAGS])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes],
  [AC_MSG_WARN([make check needs cmocka; on Debian or Ubuntu: apt-get install libcmocka-dev])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_ARG_ENABLE([strict], [AS_HELP_STRING([--enable-strict], [many more warnings, as errors])])
WARNINGS="-Wall -Wextra"
AS_IF([test "$enable_strict" = yes],
  [WARNINGS="$WARNINGS -Werror -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wundef -Wvla \
-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings"])
AC_SUBST([WARNINGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
