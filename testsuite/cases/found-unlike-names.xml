<never/>
