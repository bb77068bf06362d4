<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.scenespace.Scenespace</id>
  <name>Scenespace</name>
  <summary>Denoise, refocus and remove objects in hand-held video</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Scenespace tracks the camera of a clip and finds the depth of each pixel. It then gathers every
      sighting of a scene point from nearby frames to denoise, deblur, upscale, remove objects, make
      long exposures, trails and action shots, refocus, slow down, and pin titles behind people.
    </p>
  </description>
  <launchable type="desktop-id">org.scenespace.Scenespace.desktop</launchable>
  <provides>
    <binary>scenespace</binary>
    <mediatype>application/x-scenespace</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
