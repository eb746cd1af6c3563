cmake_minimum_required(VERSION 3.20)
project(achci_planner)

# colcon sets no build type, and the kernels are ten times slower unoptimised.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(nav_msgs REQUIRED)
ament_package_xml()

rosidl_generate_interfaces(${PROJECT_NAME}
  action/DoTask.action
  action/RunTour.action
  msg/Area.msg
  msg/AreaResult.msg
  msg/Precedence.msg
  msg/Shipment.msg
  msg/StopResult.msg
  msg/Swath.msg
  msg/TightPlace.msg
  msg/TourStatus.msg
  msg/WaypointDetails.msg
  msg/WaypointStatus.msg
  msg/Zone.msg
  srv/AddStops.srv
  srv/Locate.srv
  srv/PlanTour.srv
  DEPENDENCIES action_msgs builtin_interfaces geometry_msgs nav_msgs)

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS src/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${kernel_sources})
target_compile_features(_core PRIVATE cxx_std_17)
target_compile_definitions(_core PRIVATE ACHCI_VERSION="${${PROJECT_NAME}_VERSION}")
# Fused multiply-adds, the default on ARM, would round differently from x86-64.
target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off)
target_link_libraries(_core PRIVATE Threads::Threads)

install(TARGETS _core DESTINATION ${PYTHON_INSTALL_DIR}/${PROJECT_NAME})
install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY config/example DESTINATION ${PYTHON_INSTALL_DIR}/${PROJECT_NAME}
  PATTERN __pycache__ EXCLUDE)

function(install_executable name module entry destination)
  file(CONFIGURE OUTPUT executables/${name} CONTENT
    "#!${Python3_EXECUTABLE}\nfrom ${PROJECT_NAME}.${module} import ${entry}\n\nraise SystemExit(${entry}())\n")
  file(CHMOD ${CMAKE_CURRENT_BINARY_DIR}/executables/${name} PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/executables/${name} DESTINATION ${destination})
endfunction()
install_executable(achci cli.main main bin)
foreach(node planner_node follow_tour tour_server editor simulator)
  install_executable(${node} ros.entry ${node} lib/${PROJECT_NAME})
endforeach()

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  # The tests start the nodes by name, and colcon puts only bin/ on the path.
  ament_add_pytest_test(pytest test TIMEOUT 1800
    APPEND_ENV PATH=${CMAKE_CURRENT_BINARY_DIR}/executables)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()

# The generated interfaces own the Python package, and before Lyrical ament_python_install_package()
# cannot add to it. So the sources are installed beside them, and last, for our __init__.py to replace
# the empty generated one. From Lyrical on, ament_package() is what installs that.
install(DIRECTORY ${PROJECT_NAME}/ DESTINATION ${PYTHON_INSTALL_DIR}/${PROJECT_NAME}
  PATTERN __pycache__ EXCLUDE PATTERN *.so EXCLUDE)
