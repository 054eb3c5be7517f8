# Names that try to be formulas, markup, escapes or separators.
graph [
  node [ id 0 label "=1+1" ] node [ id 1 label "'=1+1" ] node [ id 2 label "a,&quot;b&quot;" ]
  node [ id 3 label "x>y" ] node [ id 4 label "x" ] node [ id 5 label "#5" ]
  node [ id 6 label "two
lines&#27;[31m" ] node [ id 7 label "{a}" ]
  node [ id 8 label "</script><img src=x onerror=document.title=1>" ]
  node [ id 9 label "<!--<script>{{data}}&amp;lt;" ]
  node [ id 10 label "Los Angeles" ] node [ id 11 label "Los_Angeles" ] node [ id 12 label "Z&#252;rich" ]
  edge [ source 6 target 1 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ]
  edge [ source 3 target 4 ] edge [ source 4 target 5 ] edge [ source 5 target 0 ]
  edge [ source 7 target 3 ] edge [ source 0 target 6 ] edge [ source 8 target 7 ]
  edge [ source 9 target 8 ] edge [ source 10 target 9 ] edge [ source 11 target 10 ]
  edge [ source 12 target 11 ]
]
