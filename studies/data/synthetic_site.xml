<?xml version="1.0" encoding="utf-8"?>
<FEHDescriptors>
  <CatchmentDescriptors grid="GB" x="414000" y="384000">
    <CatchmentCentroid grid="GB" x="410000" y="390000"/>
    <area>120</area>
    <saar>1100</saar>
    <saar9120>1160</saar9120>
    <farl>0.98</farl>
    <farl2015>0.975</farl2015>
    <bfihost19>0.45</bfihost19>
    <bfihost19scaled>0.43</bfihost19scaled>
    <urbext2000>0.1</urbext2000>
    <urbext2015>0.12</urbext2015>
    <urbloc2000>-9999.0</urbloc2000>
    <fpext>0.06</fpext>
  </CatchmentDescriptors>
</FEHDescriptors>
