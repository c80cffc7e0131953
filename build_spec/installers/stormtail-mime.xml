<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-stormtail">
    <comment>Stormtail project</comment>
    <sub-class-of type="application/json"/>
    <glob pattern="*.stormtail"/>
  </mime-type>
</mime-info>
