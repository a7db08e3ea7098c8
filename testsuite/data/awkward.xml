<a:view xmlns:a="urn:a"><a:in><a:in xml:lang="de"><a:in/></a:in></a:in><a:mark>qualified</a:mark><mark>plain</mark></a:view>
