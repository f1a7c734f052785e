/** The page's entry point. Each import below teaches `component` one kind of element. */

import "./charts/chart.js";
import "./controls/editor.js";
import "./controls/entries.js";
import "./controls/fields.js";
import "./core/actions.js";
import "./core/paragraphs.js";
import "./core/table.js";
import "./core/views.js";
import "./frame/frame.js";
import "./population/files.js";
import "./population/groups.js";
import "./population/matrix.js";
import "./setup/dated.js";
import "./setup/deaths.js";
import "./setup/origins.js";
import { watchComponents } from "./core/components.js";

watchComponents();
