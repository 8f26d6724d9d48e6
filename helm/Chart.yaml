apiVersion: v2
name: muster
description: Live task allocation over gRPC
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.25.0-0"
