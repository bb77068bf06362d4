/*
 * What an export would refuse or warn of shows in the editor first.
 */
#pragma once

#include "ui/model/document.h"

/* Replaces both texts, each with NULL if there is nothing to say about this frame. */
void ss_document_advise(SsDocument *document, int frame, char **problem, char **advice);
