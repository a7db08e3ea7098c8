

   # before all


param   $limit : number=-1 use std   # after code
pattern # after a keyword
 generic( $records ,$key : path ) # before a brace
{ # after a brace
 # on its own line
 match $a in $records[ > 3 ] # before a comma
 , $b in $a/child :: b/text( ) where $a/$key and # after an operator
 $b or ( # after a bracket
 $a/c # before a bracket
 ) return <a  b = 'x{ 1 }'
 {$a/@*} > text {{ { # in an element
 1 , 2}
   more <!-- in text --> <b/> <!-- between tags -->
   <c></c ></a>

 # at the end
}#tight
pattern filled=generic(//a,@id)
# after all
