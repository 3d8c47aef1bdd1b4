import { render } from "preact";
import { keepTokenApart, takeTokenFromLink } from "./api/token";
import { Frame } from "./panel/Frame";
import { connect } from "./panel/link";
import { followAddress } from "./panel/pages";

keepTokenApart("panel");
takeTokenFromLink();
addEventListener("hashchange", takeTokenFromLink);
followAddress();
connect();
render(<Frame />, document.body);
