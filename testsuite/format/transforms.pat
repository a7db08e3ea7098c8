transform   page{otherwise copy rule note|@kind=>() # gone
rule hi[ @rend="italic" ]mode inline priority -1=><i>{ apply }</i>

  rule list=><ol class="a rather long list of classes, so that this rule does not fit on one line">{apply item[@n>1]mode inline order by @n desc,@k}</ol>,<.>{apply}</>
rule /=>apply
}
transform none{}
