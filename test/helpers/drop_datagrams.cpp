// Preloaded into a process, this loses each datagram that holds the text DROP_TEXT, for as long as
// the file DROP_WHILE exists.

#include <dlfcn.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

namespace {

bool lost(const std::string& data) {
  return data.find(std::getenv("DROP_TEXT")) != std::string::npos &&
         access(std::getenv("DROP_WHILE"), F_OK) == 0;
}

template <typename Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" ssize_t sendto(int socket, const void* data, size_t size, int flags, const sockaddr* to,
                          socklen_t length) {
  if (lost({static_cast<const char*>(data), size})) return size;
  return real<decltype(sendto)>("sendto")(socket, data, size, flags, to, length);
}

extern "C" ssize_t sendmsg(int socket, const msghdr* message, int flags) {
  std::string data;
  for (size_t i = 0; i < message->msg_iovlen; ++i) {
    data.append(static_cast<const char*>(message->msg_iov[i].iov_base),
                message->msg_iov[i].iov_len);
  }
  if (lost(data)) return data.size();
  return real<decltype(sendmsg)>("sendmsg")(socket, message, flags);
}
