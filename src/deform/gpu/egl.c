#include "deform/gpu/egl.h"

#include <EGL/eglext.h>
#include <dlfcn.h>
#include <string.h>

static const char LIBRARY[] = "libEGL.so.1";

/* Drivers keep threads and exit handlers, so the library stays loaded for good. */
static void load_functions(sn_job *job, sn_egl *egl) {
    void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED,
                "the GPU needs %s, which cannot be loaded (Debian's package is libegl1): %s",
                LIBRARY, dlerror());
    const struct {
        const char *name;
        void *slot;
    } functions[] = {
#define X(upper, name) {"egl" #name, (void *)&egl->name},
        SN_EGL_FUNCTIONS(X)
#undef X
    };
    for (size_t f = 0; f < SN_COUNT(functions); f++) {
        void *address = dlsym(library, functions[f].name);
        if (!address)
            sn_fail(job, SINEW_ERROR_UNSUPPORTED, "%s lacks %s", LIBRARY, functions[f].name);
        memcpy(functions[f].slot, (void *)&address, sizeof address);
    }
}

typedef enum display_kind {
    SURFACELESS,
    FIRST_DEVICE,
    DEFAULT_DISPLAY,
    DISPLAY_KINDS
} display_kind;

static EGLDisplay find_display(const sn_egl *egl, display_kind kind) {
    PFNEGLGETPLATFORMDISPLAYEXTPROC on_platform =
        (PFNEGLGETPLATFORMDISPLAYEXTPROC)egl->GetProcAddress("eglGetPlatformDisplayEXT");
    PFNEGLQUERYDEVICESEXTPROC list_devices =
        (PFNEGLQUERYDEVICESEXTPROC)egl->GetProcAddress("eglQueryDevicesEXT");
    EGLDeviceEXT device;
    EGLint count = 0;
    if (kind == SURFACELESS && on_platform)
        return on_platform(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    if (kind == FIRST_DEVICE && on_platform && list_devices && list_devices(1, &device, &count) &&
        count > 0)
        return on_platform(EGL_PLATFORM_DEVICE_EXT, device, NULL);
    return kind == DEFAULT_DISPLAY ? egl->GetDisplay(EGL_DEFAULT_DISPLAY) : EGL_NO_DISPLAY;
}

static EGLContext create_context(const sn_egl *egl) {
    const EGLint needs[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
    EGLConfig config;
    EGLint count = 0;
    if (!egl->ChooseConfig(egl->display, needs, &config, 1, &count) || count == 0)
        return EGL_NO_CONTEXT;
    EGLenum api = egl->QueryAPI();
    egl->BindAPI(EGL_OPENGL_ES_API);
    EGLContext context = egl->CreateContext(egl->display, config, EGL_NO_CONTEXT, version);
    egl->BindAPI(api);
    return context;
}

void sn_egl_open(sn_job *job, sn_egl *egl) {
    load_functions(job, egl);
    bool has_driver = false;
    for (int kind = 0; kind < DISPLAY_KINDS && !egl->context; kind++) {
        egl->display = find_display(egl, (display_kind)kind);
        if (egl->display && egl->Initialize(egl->display, NULL, NULL)) {
            has_driver = true;
            egl->context = create_context(egl);
        }
    }
    if (!has_driver)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED,
                "the GPU needs an EGL driver, and none starts (Debian's packages libegl-mesa0 and "
                "libgl1-mesa-dri hold one that needs no hardware)");
    if (!egl->context)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED,
                "the GPU needs OpenGL ES 3.1, which the EGL driver does not offer");
}

/* The display is not terminated: the whole process shares it. */
void sn_egl_close(const sn_egl *egl) {
    if (egl->context)
        egl->DestroyContext(egl->display, egl->context);
}

bool sn_egl_make_current(const sn_egl *egl, sn_egl_binding *before) {
    *before = (sn_egl_binding){egl->QueryAPI(), egl->GetCurrentDisplay(),
                               egl->GetCurrentSurface(EGL_DRAW), egl->GetCurrentSurface(EGL_READ),
                               egl->GetCurrentContext()};
    egl->BindAPI(EGL_OPENGL_ES_API);
    return egl->MakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, egl->context);
}

void sn_egl_restore(const sn_egl *egl, const sn_egl_binding *before) {
    if (before->context == egl->context)
        return;
    egl->MakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    egl->BindAPI(before->api);
    if (before->context)
        egl->MakeCurrent(before->display, before->draw, before->read, before->context);
}
