<?xml version="1.0" encoding="ISO-8859-1"?>
<testsuites><testsuite name="outer"><testsuite name="inner">
<testcase classname="a.B" name="one" time="1,234.5"><failure message="x">&#27;[0m</failure></testcase>
<testcase classname="a.B" name="one" time="1,234"><flakyFailure/></testcase></testsuite>
<testcase classname="a.B" name="one" time="NaN" status="disabled"/>
<testcase name="=two" time="0.5s"><system-out><![CDATA[text]]></system-out></testcase>
</testsuite></testsuites>
