# SPDX-License-Identifier: GPL-3.0-or-later
# Documents, `make uninstall`, and the Debian package that `cpack` builds.

install(FILES README.md MANIFEST.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

add_custom_target(uninstall
    COMMAND ${CMAKE_COMMAND} -DMANIFEST=${CMAKE_BINARY_DIR}/install_manifest.txt
            -P ${CMAKE_CURRENT_LIST_DIR}/Uninstall.cmake)

# A copy of the manifest goes with the files, so that they can be removed without this tree.
install(CODE "
    set(record \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_DATADIR}/gr-fading\")
    cmake_path(NORMAL_PATH record)
    file(INSTALL \"${CMAKE_CURRENT_LIST_DIR}/Uninstall.cmake\" DESTINATION \"\${record}\")
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${record}/install_manifest.txt\")
    string(REPLACE \";\" \"\\n\" listed \"\${CMAKE_INSTALL_MANIFEST_FILES}\")
    file(WRITE \"\$ENV{DESTDIR}\${record}/install_manifest.txt\" \"\${listed}\\n\")
" COMPONENT uninstaller)

set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_COMPONENTS_ALL Unspecified) # dpkg uninstalls, and postinst makes the bytecode
set(CPACK_PACKAGE_CONTACT "The gr-fading maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Fading channels for GNU Radio")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Flat, multipath and MIMO fading in real time, and blocks that measure it.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
       gnuradio "python3 (>= 3.${Python_VERSION_MINOR})" "python3 (<< 3.${next_minor})"
       python3-numpy python3-scipy python3-matplotlib python3-soundfile python3-tqdm python3-yaml
       python3-zmq
       python3-pyqt5 python3-pyqtgraph)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gir1.2-gtk-3.0, python3-skyfield") # GRC; satellite passes
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_LIST_DIR}/postinst ${CMAKE_CURRENT_LIST_DIR}/prerm)
include(CPack)
