// Shows the frame that an explorer's controls select. Python drew the frames at build time.
document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".explorer")) {
    const frames = JSON.parse(explorer.querySelector("script").textContent);
    const controls = [...explorer.querySelectorAll("input, select")];
    const picture = explorer.querySelector("img");

    const show = () => {
      let index = 0;
      for (const control of controls) {
        const choices = control.options ?? JSON.parse(control.dataset.choices);
        index = index * choices.length + Number(control.value);
        if (control.type !== "range") continue;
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

    for (const button of explorer.querySelectorAll("button")) {
      const slider = button.previousElementSibling.querySelector("input");
      let timer = null;
      const pause = () => {
        clearInterval(timer);
        timer = null;
        button.textContent = "Play";
      };
      const advance = () => {
        slider.value = slider.value === slider.max ? 0 : slider.valueAsNumber + 1;
        show();
        slider.dispatchEvent(new Event("change", { bubbles: true }));
        if (slider.value === slider.max) pause();
      };
      button.addEventListener("click", () => {
        if (timer) return pause();
        button.textContent = "Pause";
        timer = setInterval(advance, 900);
        advance();
      });
      slider.addEventListener("input", pause);
    }
  }
});
