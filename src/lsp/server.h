/* server.h: the language server. It takes bytes and gives messages, and knows nothing of where they come from or go.
 *
 * Messages are handled in order, on the caller's thread, whose stack must be fit for sessions. Whatever arrives, the
 * server answers and goes on; only `exit` ends it. */
#ifndef FORMIC_LSP_SERVER_H
#define FORMIC_LSP_SERVER_H

#include "src/driver/session.h"

typedef struct Server Server;

/* Takes one whole message, with its header. */
typedef void ServerSend(void *context, const char *data, size_t size);

/* `include_dirs` must outlast it. */
Server *server_new(Strings include_dirs, ServerSend *send, void *context);
/* Handles each message that these bytes complete, and keeps what is left over. A request is cancelled if its
 * cancellation is among them, so the caller should pass all that it has. Returns false after `exit`. */
bool server_receive(Server *server, const char *data, size_t size);
/* Whether `shutdown` has come, so that to end now is to end well. */
bool server_is_shut_down(const Server *server);
/* The process that `initialize` said had started the server, or 0. */
long long server_editor_process(const Server *server);
void server_free(Server *server);

#endif
