<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-crankpin">
    <comment>Crankpin design</comment>
    <sub-class-of type="text/plain"/>
    <icon name="crankpin"/>
    <glob pattern="*.crankpin"/>
  </mime-type>
</mime-info>
