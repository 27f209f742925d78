// A signature drawn with a finger or a pen.

const canvas = document.querySelector("canvas");
const pen = Object.assign(canvas.getContext("2d"), { lineWidth: 5, lineCap: "round", lineJoin: "round" });
const drawn = document.querySelector("[name=drawn]");

function trace(event, begin) {
  const scale = canvas.width / canvas.clientWidth;
  const point = [event.offsetX * scale, event.offsetY * scale];
  if (begin) {
    pen.beginPath();
    pen.moveTo(...point);
  }
  pen.lineTo(...point);
  pen.stroke();
}

canvas.addEventListener("pointerdown", (event) => { canvas.setPointerCapture(event.pointerId); trace(event, true); });
canvas.addEventListener("pointermove", (event) => canvas.hasPointerCapture(event.pointerId) && trace(event));
canvas.addEventListener("pointerup", () => { drawn.value = canvas.toDataURL(); });
document.getElementById("again").addEventListener("click", () => {
  pen.clearRect(0, 0, canvas.width, canvas.height);
  drawn.value = "";
});
if (drawn.value) Object.assign(new Image(), { src: drawn.value, onload() { pen.drawImage(this, 0, 0); } });
