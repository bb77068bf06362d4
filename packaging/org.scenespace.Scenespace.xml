<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-scenespace">
    <comment>Scenespace project</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.scenespace.Scenespace"/>
    <glob pattern="*.scenespace"/>
  </mime-type>
</mime-info>
