"""The thin-walled curved girder of Konishi & Komatsu (1962)."""
