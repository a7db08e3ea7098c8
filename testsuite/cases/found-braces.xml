<results><json><t json="{&quot;id&quot;: 3}"/></json><open><t quote="{'" comment="{ (: "/></open></results>
