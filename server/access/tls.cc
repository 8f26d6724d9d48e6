#include "server/access/tls.h"

#include <openssl/pem.h>
#include <openssl/ssl.h>

#include <memory>
#include <vector>

namespace muster {
namespace {

template <typename Object, void (*kFree)(Object*)>
using Owned = std::unique_ptr<Object, std::integral_constant<void (*)(Object*), kFree>>;
using Certificate = Owned<X509, &X509_free>;

Owned<BIO, &BIO_free_all> ReaderOf(const std::string& text) {
  return Owned<BIO, &BIO_free_all>(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())));
}

// Keeps OpenSSL from asking at the terminal.
int NoPassword(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

std::vector<Certificate> ReadCertificates(const std::string& pem) {
  const auto reader = ReaderOf(pem);
  std::vector<Certificate> certificates;
  while (X509* next = PEM_read_bio_X509(reader.get(), nullptr, &NoPassword, nullptr)) certificates.emplace_back(next);
  return certificates;
}

}  // namespace

absl::Status TlsKeys::Check() const {
  if (certificate.empty() && key.empty() && client_authority.empty()) return absl::OkStatus();
  if (certificate.empty() || key.empty()) return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  const Owned<SSL_CTX, &SSL_CTX_free> context(SSL_CTX_new(TLS_server_method()));
  return Configure(*context);
}

absl::Status TlsKeys::Configure(SSL_CTX& context) const {
  SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION);
  const std::vector<Certificate> chain = ReadCertificates(certificate);
  if (chain.empty() || SSL_CTX_use_certificate(&context, chain[0].get()) != 1) {
    return absl::InvalidArgumentError("--tls-cert holds no usable PEM certificate");
  }
  for (size_t i = 1; i < chain.size(); ++i) SSL_CTX_add1_chain_cert(&context, chain[i].get());
  const Owned<EVP_PKEY, &EVP_PKEY_free> secret(
      PEM_read_bio_PrivateKey(ReaderOf(key).get(), nullptr, &NoPassword, nullptr));
  if (secret == nullptr) return absl::InvalidArgumentError("--tls-key holds no PEM private key without a password");
  if (SSL_CTX_use_PrivateKey(&context, secret.get()) != 1 || SSL_CTX_check_private_key(&context) != 1) {
    return absl::InvalidArgumentError("--tls-key is not the key of --tls-cert");
  }
  if (client_authority.empty()) return absl::OkStatus();
  const std::vector<Certificate> authorities = ReadCertificates(client_authority);
  if (authorities.empty()) return absl::InvalidArgumentError("--tls-client-ca holds no PEM certificate");
  for (const Certificate& authority : authorities)
    X509_STORE_add_cert(SSL_CTX_get_cert_store(&context), authority.get());
  SSL_CTX_set_verify(&context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  // Without a context of its own, a resumed session that had a client certificate would fail.
  SSL_CTX_set_session_id_context(&context, reinterpret_cast<const unsigned char*>("muster"), 6);
  return absl::OkStatus();
}

}  // namespace muster
