<format><finding severity="error">inv "3" does not have the form ^INV-[0-9]+$</finding></format>
