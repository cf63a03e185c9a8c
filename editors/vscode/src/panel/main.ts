import { Panel } from "./panel";

new Panel().start();
