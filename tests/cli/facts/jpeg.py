"""What real_files.py knows of the JPEG samples."""


def facts(jpeg):
    bodies = [segment["body"] for segment in jpeg["segments"] if isinstance(segment["body"], dict)]
    frame = next(body["Frame"] for body in bodies if "Frame" in body)
    jfif = next((body["Jfif"] for body in bodies if "Jfif" in body), {})
    return {**frame, "components": len(frame["components"]), "jfif_x_density": jfif.get("x_density")}
