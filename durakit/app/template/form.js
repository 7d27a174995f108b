// What ipywidgets cannot say from Python: names and states for screen readers, and scrolling.
function tidy() {
  const set = (node, name, value) => {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  };
  const each = (selector, act) => document.querySelectorAll(selector).forEach(act);
  each(".dk-upload, .dk-short", (button) => {
    // "Add file: Covers (0)" shows as "Add file", and is read out with its field's label.
    const name = button.textContent.replace(/ \(\d+\)$/, "").trim();
    set(button, "aria-label", name);
    set(button, "data-text", name.split(":")[0]);
  });
  each(".dk-head", (head) => set(head, "aria-expanded", `${head.classList.contains("dk-open")}`));
  each(".dk-status", (status) => set(status, "role", "status"));
  each(".dk-field :is(input, select, textarea)", (input) =>
    set(input, "aria-invalid", `${input.closest(".dk-field").classList.contains("dk-bad")}`));
  each("[data-job]", (job) => {
    // A reload sends this address, from which the next page takes up the job.
    const address = new URL(location);
    address.searchParams.set("job", job.dataset.job);
    if (address.href !== location.href) history.replaceState(null, "", address);
  });
  each(".dk-jump", (error) => {
    if (error.offsetParent) {
      error.classList.remove("dk-jump");
      error.scrollIntoView({ block: "center" });
    }
  });
}
new MutationObserver(tidy).observe(document.documentElement, {
  subtree: true, childList: true, attributeFilter: ["class"],
});

// A form whose server has stopped would otherwise look alive.
setInterval(async () => {
  if (!document.querySelector(".dk-page")) return;
  const kernel = JSON.parse(document.getElementById("jupyter-config-data").textContent).kernelId;
  const alive = await fetch(`/api/kernels/${kernel}`).then((reply) => reply.ok, () => false);
  const shown = document.querySelector(".dk-gone");
  if (alive) shown?.remove();
  else if (!shown) document.body.append(Object.assign(document.createElement("p"), {
    className: "dk-gone",
    role: "alert",
    textContent: "This form has stopped. Start durakit app again, and open its new address.",
  }));
}, 5000);
