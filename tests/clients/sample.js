const face = "😀", slow = /^(a+)+$/, year = /\d{4}/;
// 😀 we recieve it, and they receive it
