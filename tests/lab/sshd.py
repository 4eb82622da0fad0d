"""The system's sshd on loopback, with keys, port and settings of its own.

The shared account's settings are read from the lab guide, so what it says is what is tested.
"""

import grp
import os
import pwd
import re
import shlex
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.lab.terminal import EPITUI, PATIENCE, ROOT, Terminal, environment

SSHD = shutil.which("sshd", path=f"/usr/sbin:/usr/local/sbin:{os.environ.get('PATH', '')}")


def _what_is_missing():
    if not (SSHD and shutil.which("ssh")):
        return "OpenSSH's sshd and ssh are not installed"
    try:
        shell = pwd.getpwuid(os.getuid()).pw_shell
    except KeyError:
        shell = "nologin"
    if shell.endswith(("nologin", "false")):
        return "this user has no account that sshd can log in to"
    # sshd hands each terminal to the tty group. Most systems have done so already; some containers
    # have not, and then only root or a member of that group can.
    master, slave = os.openpty()
    allowed = {os.fstat(slave).st_gid, *os.getgroups()}
    os.close(master)
    os.close(slave)
    if os.getuid() and any(g.gr_name == "tty" and g.gr_gid not in allowed for g in grp.getgrall()):
        return "sshd needs root to open a terminal here, as /dev/pts is not mounted for group tty"
    return ""


MISSING = _what_is_missing()
USER = "" if MISSING else pwd.getpwuid(os.getuid()).pw_name


def documented_settings(guide="lab.md"):
    text = (ROOT / "docs" / guide).read_text(encoding="utf-8")
    return re.search(r"```\n(Match User .*?)```", text, re.DOTALL)[1]


@dataclass
class Server:
    folder: Path
    port: int

    @property
    def data(self):
        return self.folder / "data"

    def command(self, *options, port=None):
        settings = {
            "IdentityFile": self.folder / "client",
            "IdentitiesOnly": "yes",
            "IdentityAgent": "none",
            "UserKnownHostsFile": self.folder / "known_hosts",
            "HostKeyAlias": "lab",
            "BatchMode": "yes",
            "LogLevel": "ERROR",
        }
        flags = [f"-o{name}={value}" for name, value in settings.items()]
        address = ["-p", str(port or self.port), f"{USER}@127.0.0.1"]
        return ["ssh", "-F", os.devnull, *options, *flags, *address]

    def connect(self, *remote, options=(), size=(80, 24), port=None):
        command = [*self.command("-t", *options, port=port), *remote]
        return Terminal(command, environment(self.folder), size)


@contextmanager
def sshd(folder, *, kiosk):
    """With `kiosk`, the guide's shared account; without, an ordinary one."""
    if os.getuid() == 0:  # a fresh machine has none until its own sshd has run
        Path("/run/sshd").mkdir(mode=0o755, exist_ok=True)
    for key in ("host", "client"):
        subprocess.run(
            ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True
        )
    (folder / "known_hosts").write_text("lab " + (folder / "host.pub").read_text())
    with socket.create_server(("127.0.0.1", 0)) as probe:
        server = Server(folder, probe.getsockname()[1])
    settings = _settings(server, kiosk)
    with _listening(folder, settings) as log:
        subprocess.run([*server.command(), "true"], stdin=subprocess.DEVNULL, capture_output=True)
        if "account is locked" not in log.read_text():
            yield server
            return
    # Only with PAM does sshd take a key for an account whose password is locked, as root's may be.
    with _listening(folder, "UsePAM yes" + settings):
        yield server


@contextmanager
def _listening(folder, settings):
    config, log = folder / "sshd_config", folder / "sshd.log"
    config.write_text(settings)
    log.write_text("")
    process = subprocess.Popen([SSHD, "-D", "-f", config, "-E", log])
    try:
        deadline = time.monotonic() + PATIENCE
        while "Server listening" not in log.read_text():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.02)
        yield log
    finally:
        process.terminate()
        process.wait()


def _settings(server, kiosk):
    folder = server.folder
    common = f"""
ListenAddress 127.0.0.1:{server.port}
HostKey "{folder}/host"
AuthorizedKeysFile "{folder}/client.pub"
PidFile none
StrictModes no
PasswordAuthentication no
KbdInteractiveAuthentication no
PrintMotd no
PrintLastLog no
MaxStartups 100
SetEnv "EPITUI_HOME={server.data}" "PYTHONPATH={ROOT}" "HOME={folder}" LANG=C.UTF-8
"""
    if not kiosk:
        return common
    shared = re.sub(r"Match User \S+", f"Match User {USER}", documented_settings())
    return common + shared.replace("/opt/epitui/bin/epitui", shlex.join(EPITUI))
