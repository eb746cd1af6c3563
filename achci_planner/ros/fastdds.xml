<?xml version="1.0" encoding="UTF-8"?>
<!-- For Fast DDS 3: no type lookup during discovery. Endpoints match by their type's name. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="achci_planner" is_default_profile="true">
    <rtps>
      <propertiesPolicy>
        <properties>
          <property>
            <name>fastdds.type_propagation</name>
            <value>registration_only</value>
          </property>
        </properties>
      </propertiesPolicy>
    </rtps>
  </participant>
</profiles>
