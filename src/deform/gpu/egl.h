/* A GL context without a window, from an EGL that is loaded at run time. */
#ifndef SN_DEFORM_GPU_EGL_H
#define SN_DEFORM_GPU_EGL_H

#include "base/job.h"
#include <sinew/gpu.h>

#define EGL_NO_X11
#define EGL_EGL_PROTOTYPES 0
#include <EGL/egl.h>

#define SN_EGL_FUNCTIONS(X) \
    X(BINDAPI, BindAPI) \
    X(CHOOSECONFIG, ChooseConfig) \
    X(CREATECONTEXT, CreateContext) \
    X(DESTROYCONTEXT, DestroyContext) \
    X(GETCURRENTCONTEXT, GetCurrentContext) \
    X(GETCURRENTDISPLAY, GetCurrentDisplay) \
    X(GETCURRENTSURFACE, GetCurrentSurface) \
    X(GETDISPLAY, GetDisplay) \
    X(GETPROCADDRESS, GetProcAddress) \
    X(INITIALIZE, Initialize) \
    X(MAKECURRENT, MakeCurrent) \
    X(QUERYAPI, QueryAPI)

/* What is current on a thread. */
typedef struct sn_egl_binding {
    EGLenum api;
    EGLDisplay display;
    EGLSurface draw, read;
    EGLContext context;
} sn_egl_binding;

typedef struct sn_egl {
#define X(upper, name) PFNEGL##upper##PROC name;
    SN_EGL_FUNCTIONS(X)
#undef X
    EGLDisplay display;
    EGLContext context;
} sn_egl;

/* Fills a zeroed `egl`, or fails and names what the machine lacks. */
void sn_egl_open(sn_job *job, sn_egl *egl);
void sn_egl_close(const sn_egl *egl);

/* Makes the context current; `before` is for sn_egl_restore(), whether or not that works. */
bool sn_egl_make_current(const sn_egl *egl, sn_egl_binding *before);
void sn_egl_restore(const sn_egl *egl, const sn_egl_binding *before);

#endif
