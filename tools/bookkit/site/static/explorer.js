// Shows the frame that an explorer's controls select. Python drew the frames at build time.
document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".explorer")) {
    const frames = JSON.parse(explorer.querySelector("script").textContent);
    const controls = [...explorer.querySelectorAll("input")];
    const picture = explorer.querySelector("img");

    const show = () => {
      let index = 0;
      for (const control of controls) {
        const choices = JSON.parse(control.dataset.choices);
        index = index * choices.length + Number(control.value);
        control.nextElementSibling.textContent = choices[control.value];
        control.setAttribute("aria-valuetext", choices[control.value]);
      }
      const [source, sentence] = frames[index];
      picture.src = source;
      picture.alt = `${picture.dataset.subject} ${sentence}`;
      explorer.querySelector("p").textContent = sentence;
    };
    explorer.addEventListener("input", show);
    // After Back, a browser restores the controls late, and without an input event.
    addEventListener("pageshow", () => setTimeout(show));
    show();
  }
});
